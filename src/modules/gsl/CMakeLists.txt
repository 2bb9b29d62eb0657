pkg_check_modules(GSL QUIET IMPORTED_TARGET gsl>=2.0)
ritz_needs("the GNU Scientific Library" GSL_FOUND)

ritz_module(gsl USES PkgConfig::GSL)
