# The installed tree. The program and the library find their parts relative to themselves, so it can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS ritz RUNTIME DESTINATION bin)
install(TARGETS ritz_shared EXPORT Ritz LIBRARY DESTINATION lib INCLUDES DESTINATION include)
install(DIRECTORY ${PROJECT_BINARY_DIR}/include/ DESTINATION include)
install(DIRECTORY stdlib examples DESTINATION share/ritz)
install(DIRECTORY docs DESTINATION share/doc/ritz)
install(FILES README.md LICENSE DESTINATION share/doc/ritz)

install(FILES packaging/ritz.1 DESTINATION share/man/man1)
install(FILES packaging/completion.bash DESTINATION share/bash-completion/completions RENAME ritz)

if(TARGET ritz-edit)
    install(TARGETS ritz-edit RUNTIME DESTINATION bin)
    install(FILES packaging/ritz.desktop DESTINATION share/applications)
    install(FILES packaging/mime.xml DESTINATION share/mime/packages RENAME ritz.xml)
    install(FILES packaging/ritz.svg DESTINATION share/icons/hicolor/scalable/apps)
endif()

install(EXPORT Ritz NAMESPACE Ritz:: FILE RitzConfig.cmake DESTINATION lib/cmake/Ritz)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/RitzConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/RitzConfigVersion.cmake DESTINATION lib/cmake/Ritz)
