# What the HSM tests run beside sidf.
add_executable(sidf_hsm_import hsm/key_import_tool.cpp)
target_link_libraries(sidf_hsm_import PRIVATE sidf_crypto PkgConfig::p11kit ${CMAKE_DL_LIBS})
target_compile_definitions(sidf_tests PRIVATE SIDF_HSM_IMPORT="$<TARGET_FILE:sidf_hsm_import>")
add_dependencies(sidf_tests sidf_hsm_import)
