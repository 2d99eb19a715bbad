# Most of a file's time goes to the headers that all files read, so sources are compiled in large units.
# -DCMAKE_UNITY_BUILD=OFF compiles file by file.
option(CMAKE_UNITY_BUILD "Compile each folder as one unit" ${PROJECT_IS_TOP_LEVEL})

# One unit for each folder of `root`, with the folders inside it.
function(lllcount_unite_by_folder target root)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  cmake_path(ABSOLUTE_PATH root NORMALIZE)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${root} OUTPUT_VARIABLE path)
    string(REGEX MATCH "[a-z_]+" group ${path})
    # Highway includes a kernel's file again for each instruction set, so such a file stands alone.
    file(STRINGS ${source} is_kernel REGEX "define HWY_TARGET_INCLUDE")
    if(is_kernel)
      set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
    else()
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
