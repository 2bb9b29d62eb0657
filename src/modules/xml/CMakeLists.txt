find_package(EXPAT QUIET)
find_package(ZLIB QUIET)
ritz_needs("Expat and zlib" EXPAT_FOUND ZLIB_FOUND)

ritz_module(xml USES EXPAT::EXPAT ZLIB::ZLIB)
