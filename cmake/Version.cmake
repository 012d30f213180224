# Generates the two headers from which src/cli/version.cpp makes the line that `sidf --version` prints.
#
# The commit can change without CMake running again, so each build also runs this file as a script, with -P. The header
# is rewritten only if the commit has changed, and then version.cpp is the only file that is compiled again.
function(sidf_write_commit header)
  execute_process(COMMAND sh "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../scripts/commit"
    OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  if(NOT commit MATCHES "^[A-Za-z0-9._+~-]+$")
    message(FATAL_ERROR "SIDF_COMMIT may hold only letters, digits and . _ + ~ -, but it is: ${commit}")
  endif()
  file(CONFIGURE OUTPUT "${header}" CONTENT "#pragma once\n#define SIDF_COMMIT \"${commit}\"\n")
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  sidf_write_commit("${HEADER}")
  return()
endif()

set(commit_header "${PROJECT_BINARY_DIR}/generated/cli/commit.hpp")
sidf_write_commit("${commit_header}") # now as well, since the linter configures but does not build
add_custom_target(sidf_commit COMMAND "${CMAKE_COMMAND}" "-DHEADER=${commit_header}" -P "${CMAKE_CURRENT_LIST_FILE}"
  BYPRODUCTS "${commit_header}" COMMENT "Looking up the commit" VERBATIM)
add_dependencies(sidf_internals sidf_commit)
set(version_source "${PROJECT_SOURCE_DIR}/src/cli/version.cpp")
set_property(SOURCE "${version_source}" TARGET_DIRECTORY sidf_internals PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)

# These libraries cannot be asked for their versions while sidf runs, so the versions of their headers are recorded.
set(built_with "")
if(SIDF_HAS_LIB25519)
  file(STRINGS "${LIB25519_INCLUDE_DIR}/lib25519.h" line REGEX "^#define lib25519_version ")
  string(REGEX MATCH "\"(.*)\"" line "${line}")
  list(APPEND built_with "lib25519 ${CMAKE_MATCH_1}")
endif()
# The line reads: #define ASIO_VERSION 102201 // 1.22.1
file(STRINGS "${ASIO_INCLUDE_DIR}/asio/version.hpp" line REGEX "^#define ASIO_VERSION ")
string(REGEX MATCH "[0-9.]+$" asio_version "${line}")
list(APPEND built_with "Asio ${asio_version}" "CLI11 ${CLI11_VERSION}" "cpp-httplib ${httplib_VERSION}"
  "nlohmann-json ${nlohmann_json_VERSION}" "p11-kit ${p11kit_VERSION}" "prometheus-cpp ${prometheus_VERSION}"
  "spdlog ${spdlog_VERSION}" "yaml-cpp ${yaml-cpp_VERSION}")
list(JOIN built_with ", " built_with)
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/cli/libraries.hpp" CONTENT [[
#pragma once
#define SIDF_BUILT_WITH "@built_with@"
#cmakedefine SIDF_HAS_CRYPTO_MB
]])
if(SIDF_HAS_CRYPTO_MB)
  target_link_libraries(sidf_internals PRIVATE crypto_mb)
endif()
