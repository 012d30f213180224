find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Optimising the tests themselves would double their compile time, and so would compiling them one by one.
if(NOT SIDF_SANITIZERS)
  add_compile_options(-Og)
endif()
set(CMAKE_UNITY_BUILD ON)

add_library(sidf_test_support STATIC
  support/credentials.cpp support/jwt.cpp support/process.cpp support/samples.cpp support/server.cpp)
target_link_libraries(sidf_test_support
  PUBLIC sidf_internals sidf_peers GTest::gtest PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(sidf_test_support PUBLIC
  SIDF_PROGRAM="$<TARGET_FILE:sidf_program>" SIDF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Every <folder>/*_test.cpp. Two units, the library's folders and the rest, keep both the build and the lint short.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
list(FILTER test_files INCLUDE REGEX "${SIDF_TEST_FILES}")
if(OPENSSL_VERSION VERSION_LESS 3.5 AND NOT SIDF_ONLY_FOR_LINT)
  list(REMOVE_ITEM test_files suci/crypto/mlkem_openssl_test.cpp suci/crypto/fips_test.cpp)
endif()
foreach(file IN LISTS test_files)
  set(unit service)
  if(file MATCHES "^(base|suci|keyring/sources|finder|report|server/config|cli)/")
    set(unit library)
  endif()
  set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${unit})
endforeach()
add_executable(sidf_tests ${test_files})
set_target_properties(sidf_tests PROPERTIES UNITY_BUILD_MODE GROUP)
target_link_libraries(sidf_tests PRIVATE sidf_test_support GTest::gtest_main rapidcheck yaml-cpp::yaml-cpp)
add_dependencies(sidf_tests sidf_program)
gtest_discover_tests(sidf_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT "RC_PARAMS=seed=33501 max_success=300")

# Where the system lacks these, scripts/test unpacks them.
set(services "${PROJECT_SOURCE_DIR}/.deps/services/usr")
find_program(haproxy haproxy PATHS /usr/sbin "${services}/sbin" NO_CACHE)
find_program(nginx nginx PATHS /usr/sbin "${services}/sbin" NO_CACHE)
target_compile_definitions(sidf_tests PRIVATE SIDF_HAPROXY="${haproxy}" SIDF_NGINX="${nginx}")

include(keyring/hsm/tools.cmake)
include(support/preload.cmake)
include(suci/crypto/stand_ins.cmake)

# These check the optimised code, or add nothing under a sanitizer.
if(NOT SIDF_SANITIZERS)
  # NIST's vectors are not in the repository, so this takes their file as its argument, and is no CTest test.
  add_executable(sidf_nist_mlkem suci/crypto/nist_mlkem.cpp)
  target_link_libraries(sidf_nist_mlkem PRIVATE sidf_core nlohmann_json::nlohmann_json)

  add_executable(sidf_mlkem_constant_time suci/crypto/mlkem_constant_time.cpp)
  target_link_libraries(sidf_mlkem_constant_time PRIVATE sidf_core)
  add_test(NAME MlKem.IsConstantTime
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/suci/crypto/check-constant-time" $<TARGET_FILE:sidf_mlkem_constant_time>)

  # Debian's interpreter, which has the python3-* packages, rather than whichever is first in PATH.
  find_program(SIDF_PYTHON python3 HINTS /usr/bin REQUIRED)
  file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/documents" documents/test_*.py)
  list(TRANSFORM suites REPLACE "test_(.*)\\.py" "\\1")
  foreach(suite IN LISTS suites)
    add_test(NAME Documents.${suite} COMMAND "${SIDF_PYTHON}" -B -m unittest -v test_${suite}
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/documents")
    set_tests_properties(Documents.${suite} PROPERTIES ENVIRONMENT "SIDF=$<TARGET_FILE:sidf_program>"
      ENVIRONMENT_MODIFICATION "PATH=path_list_append:${services}/bin")
  endforeach()

  add_test(NAME Browser.Inspector COMMAND "${SIDF_PYTHON}" -B -m unittest -v test_inspector
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/browser")
  set_tests_properties(Browser.Inspector PROPERTIES LABELS browser
    ENVIRONMENT "SIDF=$<TARGET_FILE:sidf_program>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/documents")
endif()
