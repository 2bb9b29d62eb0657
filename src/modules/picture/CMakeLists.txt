pkg_check_modules(CAIRO QUIET IMPORTED_TARGET cairo pangocairo)
find_package(GIF 5.1 QUIET)
ritz_needs("Cairo, Pango and giflib" CAIRO_FOUND GIF_FOUND)

ritz_module(picture USES PkgConfig::CAIRO GIF::GIF)
