ritz_library(base USES fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
