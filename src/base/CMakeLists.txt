find_package(Iconv REQUIRED)
ritz_library(base USES fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
target_link_libraries(ritz_base PRIVATE Iconv::Iconv)
