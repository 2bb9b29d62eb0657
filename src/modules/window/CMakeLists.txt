ritz_find_fltk()
pkg_check_modules(X11 QUIET IMPORTED_TARGET x11>=1.7)
ritz_needs("FLTK and Xlib 1.7" FLTK_FOUND X11_FOUND)

ritz_module(window USES ritz_plot FLTK::fltk PkgConfig::X11)
