pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

ritz_module(ipopt USES ritz_algebra PkgConfig::IPOPT)
