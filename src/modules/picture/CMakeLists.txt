pkg_check_modules(CAIRO QUIET IMPORTED_TARGET cairo)
ritz_needs(Cairo CAIRO_FOUND)

ritz_module(picture USES PkgConfig::CAIRO)
