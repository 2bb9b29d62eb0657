pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
ritz_module(picture USES PkgConfig::CAIRO)
