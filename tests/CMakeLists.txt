find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Optimising the tests themselves would double their compile time.
if(NOT SIDF_SANITIZERS)
  add_compile_options(-Og)
endif()

add_library(sidf_test_support STATIC
  support/credentials.cpp support/jwt.cpp support/process.cpp support/samples.cpp support/server.cpp)
target_link_libraries(sidf_test_support
  PUBLIC sidf_service sidf_peers GTest::gtest PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(sidf_test_support PUBLIC
  SIDF_PROGRAM="$<TARGET_FILE:sidf_program>" SIDF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

function(sidf_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE sidf_test_support GTest::gtest_main yaml-cpp::yaml-cpp)
  add_dependencies(${name} sidf_program)
  set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

sidf_test_program(sidf_unit_tests
  api/request_body_test.cpp api/tokens_test.cpp api/ueau_test.cpp base/text_test.cpp config/config_test.cpp
  config/guards_test.cpp core/deconcealment_test.cpp core/library_test.cpp crypto/backends_test.cpp
  crypto/mlkem_test.cpp identity/forms_test.cpp identity/properties_test.cpp keys/key_import_test.cpp
  service/fair_queue_test.cpp transport/token_decoder_test.cpp)
target_link_libraries(sidf_unit_tests PRIVATE rapidcheck)
if(OPENSSL_VERSION VERSION_GREATER_EQUAL 3.5)
  target_sources(sidf_unit_tests PRIVATE crypto/mlkem_openssl_test.cpp)
endif()
gtest_discover_tests(sidf_unit_tests DISCOVERY_MODE PRE_TEST
  PROPERTIES ENVIRONMENT "RC_PARAMS=seed=33501 max_success=300")

sidf_test_program(sidf_program_tests
  app/deconceal_command_test.cpp app/key_commands_test.cpp hsm/softhsm_test.cpp service/api_test.cpp
  service/gateway_test.cpp service/lifecycle_test.cpp service/nrf_test.cpp service/overload_test.cpp
  service/replicas_test.cpp service/security_test.cpp transport/hostile_clients_test.cpp)
add_executable(sidf_token_import hsm/token_import.cpp)
target_link_libraries(sidf_token_import PRIVATE sidf_crypto PkgConfig::p11kit ${CMAKE_DL_LIBS})
target_compile_definitions(sidf_program_tests PRIVATE SIDF_TOKEN_IMPORT="$<TARGET_FILE:sidf_token_import>")
add_dependencies(sidf_program_tests sidf_token_import)
gtest_discover_tests(sidf_program_tests DISCOVERY_MODE PRE_TEST)

# These check the optimised code, or add nothing under a sanitizer.
if(NOT SIDF_SANITIZERS)
  # NIST's vectors are not in the repository, so this takes their file as its argument, and is no CTest test.
  add_executable(sidf_nist_mlkem crypto/nist_mlkem.cpp)
  target_link_libraries(sidf_nist_mlkem PRIVATE sidf_crypto nlohmann_json::nlohmann_json)

  add_executable(sidf_mlkem_constant_time crypto/mlkem_constant_time.cpp)
  target_link_libraries(sidf_mlkem_constant_time PRIVATE sidf_crypto)
  add_test(NAME MlKem.IsConstantTime
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/crypto/check-constant-time" $<TARGET_FILE:sidf_mlkem_constant_time>)

  # Debian's interpreter, which has the python3-* packages, rather than whichever is first in PATH.
  find_program(SIDF_PYTHON python3 HINTS /usr/bin REQUIRED)
  foreach(suite openapi monitoring manifests links)
    add_test(NAME Documents.${suite} COMMAND "${SIDF_PYTHON}" -B -m unittest -v test_${suite}
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/documents")
    set_tests_properties(Documents.${suite} PROPERTIES ENVIRONMENT "SIDF=$<TARGET_FILE:sidf_program>")
  endforeach()
endif()
