pkg_check_modules(READLINE REQUIRED IMPORTED_TARGET readline)
ritz_module(prompt USES PkgConfig::READLINE)
