# sidf_layer(<folder> UNIT <unit> USES <folders>... EXCEPT <files>...)
#
# Adds the folder's sources to sidf_core if its unit is `library`, and otherwise to sidf_internals.
#
# USES names exactly the folders whose headers this folder includes, and the default build fails if it names more or
# fewer. A folder can use only those declared before it, so no include can point back.
#
# A unity build compiles all folders of a unit as one file, since most of a compiler's time goes into headers.
add_custom_target(sidf_include_checks ALL)

function(sidf_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" UNIT "USES;EXCEPT")
  set(folder "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${folder}/*.cpp" "${folder}/*.hpp")

  foreach(used IN LISTS layer_USES)
    if(NOT used IN_LIST declared_layers)
      message(FATAL_ERROR "${name}/ uses ${used}/, which is not declared before it")
    endif()
  endforeach()
  set(declared_layers ${declared_layers} ${name} PARENT_SCOPE)

  string(MAKE_C_IDENTIFIER "sidf_includes_of_${name}" check_target)
  set(check "${PROJECT_SOURCE_DIR}/cmake/CheckIncludes.cmake")
  add_custom_command(OUTPUT ${check_target}.checked DEPENDS ${files} "${check}" COMMENT "Checking what ${name}/ includes"
    COMMAND "${CMAKE_COMMAND}" "-DROOT=${CMAKE_CURRENT_SOURCE_DIR}" "-DFOLDER=${name}" "-DUSES=${layer_USES}" -P "${check}"
    COMMAND "${CMAKE_COMMAND}" -E touch ${check_target}.checked VERBATIM)
  add_custom_target(${check_target} DEPENDS ${check_target}.checked)
  add_dependencies(sidf_include_checks ${check_target})

  list(TRANSFORM layer_EXCEPT PREPEND "${folder}/")
  list(REMOVE_ITEM files ${layer_EXCEPT})
  set(target sidf_internals)
  if(layer_UNIT STREQUAL "library")
    set(target sidf_core)
  endif()
  target_sources(${target} PRIVATE ${files})
  list(FILTER files INCLUDE REGEX "\\.cpp$")
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${layer_UNIT})
endfunction()
