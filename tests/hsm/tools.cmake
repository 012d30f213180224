# What the HSM tests run beside sidf.
add_executable(sidf_hsm_import hsm/key_import_tool.cpp)
target_link_libraries(sidf_hsm_import PRIVATE sidf_core PkgConfig::p11kit ${CMAKE_DL_LIBS})
target_compile_definitions(sidf_tests PRIVATE SIDF_HSM_IMPORT="$<TARGET_FILE:sidf_hsm_import>")
add_dependencies(sidf_tests sidf_hsm_import)

add_library(sidf_faulty_hsm MODULE hsm/faulty_module.cpp)
target_link_libraries(sidf_faulty_hsm PRIVATE sidf_options ${CMAKE_DL_LIBS})
target_include_directories(sidf_faulty_hsm SYSTEM PRIVATE ${p11kit_INCLUDE_DIRS})
target_compile_definitions(sidf_tests PRIVATE SIDF_FAULTY_HSM="$<TARGET_FILE:sidf_faulty_hsm>")
target_link_libraries(sidf_tests PRIVATE PkgConfig::p11kit)
add_dependencies(sidf_tests sidf_faulty_hsm)
