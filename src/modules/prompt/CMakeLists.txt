pkg_check_modules(READLINE QUIET IMPORTED_TARGET readline)
ritz_needs(Readline READLINE_FOUND)

ritz_module(prompt USES PkgConfig::READLINE)
