# For rattler-build. build_conda.py puts an installed tree beside it, and fills in the version and the linked packages.
package:
  name: ritz
  version: "@VERSION@"

build:
  number: 0
  script: cp -a "$RECIPE_DIR/tree/." "$PREFIX"
  dynamic_linking:
    # The tree already finds its libraries relative to itself.
    binary_relocation: false

requirements:
  run: @RUN@

about:
  summary: An interpreter for FreeFEM's language of variational forms
  license: GPL-3.0-or-later
  license_file: tree/share/doc/ritz/LICENSE
