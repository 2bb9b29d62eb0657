pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo pangocairo)
find_package(GIF 5.1 REQUIRED)
ritz_module(picture USES PkgConfig::CAIRO GIF::GIF)
