find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)

ritz_module(xml USES EXPAT::EXPAT ZLIB::ZLIB)
