# sidf_layer(<folder> UNIT <unit> USES <folders>... EXCEPT <files>...)
#
# Adds the folder's sources to sidf_core if its unit is `library`, and otherwise to sidf_internals. The build fails if
# one of its files includes a header from a folder that it does not use, directly or through another. A folder can use
# only those declared before it.
#
# A unity build compiles all folders of a unit as one file, since most of a compiler's time goes into headers.
function(sidf_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" UNIT "USES;EXCEPT")
  set(folder "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${folder}/*.cpp" "${folder}/*.hpp")

  set(visible ${name})
  foreach(used IN LISTS layer_USES)
    if(NOT DEFINED visible_from_${used})
      message(FATAL_ERROR "${name}/ uses ${used}/, which is not declared before it")
    endif()
    list(APPEND visible ${visible_from_${used}})
  endforeach()
  list(REMOVE_DUPLICATES visible)
  set(visible_from_${name} ${visible} PARENT_SCOPE)
  set(check "${PROJECT_SOURCE_DIR}/cmake/CheckIncludes.cmake")
  add_custom_command(OUTPUT ${name}.checked DEPENDS ${files} "${check}" COMMENT "Checking what ${name}/ includes"
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${folder}" "-DVISIBLE=${visible}" -P "${check}"
    COMMAND "${CMAKE_COMMAND}" -E touch ${name}.checked VERBATIM)

  list(TRANSFORM layer_EXCEPT PREPEND "${folder}/")
  list(REMOVE_ITEM files ${layer_EXCEPT})
  set(target sidf_internals)
  if(layer_UNIT STREQUAL "library")
    set(target sidf_core)
  endif()
  target_sources(${target} PRIVATE ${files} "${CMAKE_CURRENT_BINARY_DIR}/${name}.checked")
  list(FILTER files INCLUDE REGEX "\\.cpp$")
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${layer_UNIT})
endfunction()
