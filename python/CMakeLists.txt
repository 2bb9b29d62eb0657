# The Python module, in python/ of the build, with the Jupyter kernel and the tutorial's notebook.

# Python itself would have to be built with the same sanitizers.
if(RITZ_SANITIZE)
    return()
endif()

# The Python that comes with the libraries, conda's or the system's, and not whichever is first on the path.
find_program(own_python python3 PATHS /usr/bin NO_SYSTEM_ENVIRONMENT_PATH NO_CMAKE_SYSTEM_PATH NO_CACHE)
if(own_python)
    set(Python_EXECUTABLE ${own_python} CACHE FILEPATH "The Python that the module is built for")
endif()
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
ritz_needs("pybind11 and the headers of Python 3.10 or later" Python_FOUND PYBIND11_INCLUDE_DIR)

set(package ${PROJECT_BINARY_DIR}/python/ritz)
get_filename_component(site ${Python_SITEARCH} NAME)
set(destination lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/${site}/ritz)

Python_add_library(ritz_python MODULE WITH_SOABI extension/core.cpp)
target_include_directories(ritz_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(ritz_python PRIVATE Ritz::ritz)
# It only passes calls on, and optimising pybind11 more would double its time to compile.
target_compile_options(ritz_python PRIVATE -Og)
set_target_properties(ritz_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}>
                      CXX_VISIBILITY_PRESET hidden INSTALL_RPATH $ORIGIN/../../..)
add_dependencies(ritz_programs ritz_python)
install(TARGETS ritz_python LIBRARY DESTINATION ${destination})

file(GLOB sources CONFIGURE_DEPENDS ritz/*.py ritz/*.pyi ritz/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source ${sources})
    get_filename_component(name ${source} NAME)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
install(FILES ${sources} DESTINATION ${destination})

# Jupyter reads "python" as its own, which in a conda environment, wherever that lies, is the module's too.
set(kernel_python ${Python_EXECUTABLE})
get_filename_component(python_folder ${Python_EXECUTABLE} DIRECTORY)
if(EXISTS ${python_folder}/../conda-meta)
    set(kernel_python python)
endif()
configure_file(kernel.json.in kernel.json @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kernel.json DESTINATION share/jupyter/kernels/ritz)

set(page ${PROJECT_SOURCE_DIR}/docs/tutorial.md)
set(notebook ${PROJECT_BINARY_DIR}/share/ritz/tutorial.ipynb)
add_custom_command(OUTPUT ${notebook} DEPENDS ${page} make_notebook.py
                   COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/make_notebook.py ${page} ${notebook})
add_custom_target(ritz_notebook DEPENDS ${notebook})
add_dependencies(ritz_python ritz_notebook)
install(FILES ${notebook} DESTINATION share/ritz)

# For the tests.
set(RITZ_PYTHON_PROGRAM ${Python_EXECUTABLE} PARENT_SCOPE)
