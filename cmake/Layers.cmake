# sidf_layer(<folder> USES <folders>... PUBLIC <libraries>... PRIVATE <libraries>... EXCEPT <files>...)
#
# Makes the folder's sources the target sidf_<folder>. The build fails if one of its files includes a header from a
# folder that it does not use, directly or through another. A folder can use only those declared before it.
function(sidf_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;PUBLIC;PRIVATE;EXCEPT")
  set(folder "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${folder}/*.cpp" "${folder}/*.hpp")

  set(visible ${name})
  foreach(used IN LISTS layer_USES)
    get_target_property(inherited sidf_${used} SIDF_VISIBLE_FOLDERS)
    list(APPEND visible ${inherited})
    list(APPEND layer_PUBLIC sidf_${used})
  endforeach()
  list(REMOVE_DUPLICATES visible)
  set(check "${PROJECT_SOURCE_DIR}/cmake/CheckIncludes.cmake")
  add_custom_command(OUTPUT ${name}.checked DEPENDS ${files} "${check}" COMMENT "Checking what ${name}/ includes"
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${folder}" "-DVISIBLE=${visible}" -P "${check}"
    COMMAND "${CMAKE_COMMAND}" -E touch ${name}.checked VERBATIM)

  list(TRANSFORM layer_EXCEPT PREPEND "${folder}/")
  list(REMOVE_ITEM files ${layer_EXCEPT})
  add_library(sidf_${name} STATIC ${files} ${name}.checked)
  target_link_libraries(sidf_${name} PUBLIC sidf_options ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  set_target_properties(sidf_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0 SIDF_VISIBLE_FOLDERS "${visible}")
endfunction()
