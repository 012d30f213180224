set(openapi "${PROJECT_SOURCE_DIR}/openapi/sidf.yaml")
file(READ "${openapi}" SIDF_OPENAPI)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${openapi}")
configure_file(server/sbi/openapi_text.hpp.in
  "${PROJECT_BINARY_DIR}/generated/server/sbi/openapi_text.hpp" @ONLY)

file(GLOB page_files CONFIGURE_DEPENDS
  server/sbi/page/*.html server/sbi/page/*.css server/sbi/page/*.js server/sbi/page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(file IN LISTS page_files)
  file(READ "${file}" content)
  cmake_path(GET file FILENAME name)
  string(REPLACE "/inspector/index.html" "/" path "/inspector/${name}")
  string(APPEND SIDF_PAGE_FILES "PageFile{\"${path}\", R\"page(${content})page\"},\n")
endforeach()
configure_file(server/sbi/page_files.hpp.in
  "${PROJECT_BINARY_DIR}/generated/server/sbi/page_files.hpp" @ONLY)

configure_file(base/version.hpp.in "${PROJECT_BINARY_DIR}/generated/base/version.hpp" @ONLY)

# An optional back end has one file for a build with its library, and one for a build without.
set(backends "")
set(unbuilt "")
if(SIDF_HAS_CRYPTO_MB)
  list(APPEND backends crypto_mb)
  list(APPEND unbuilt multi_buffer_absent.cpp)
else()
  list(APPEND unbuilt multi_buffer.cpp p256/field_ifma.cpp)
endif()
if(SIDF_HAS_LIB25519)
  list(APPEND backends lib25519)
  list(APPEND unbuilt x25519/lib25519_absent.cpp)
else()
  list(APPEND unbuilt x25519/lib25519.cpp)
endif()

# What the public library is made of, and what only the program has.
add_library(sidf_core STATIC)
target_link_libraries(sidf_core PUBLIC sidf_options OpenSSL::Crypto PRIVATE ${backends})
add_library(sidf_internals STATIC)
target_link_libraries(sidf_internals PUBLIC sidf_core OpenSSL::SSL PkgConfig::nghttp2 Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::httplib PkgConfig::p11kit PkgConfig::prometheus spdlog::spdlog
  yaml-cpp::yaml-cpp)
target_include_directories(sidf_internals SYSTEM PRIVATE "${ASIO_INCLUDE_DIR}")
set_target_properties(sidf_core sidf_internals PROPERTIES UNITY_BUILD_MODE GROUP)

sidf_layer(base UNIT library EXCEPT log.cpp)
sidf_layer(suci/identity UNIT library USES base)
sidf_layer(suci/crypto UNIT library USES base EXCEPT ${unbuilt})
sidf_layer(suci/scheme UNIT library USES base suci/identity suci/crypto)
sidf_layer(suci/keys UNIT library USES base suci/identity suci/crypto suci/scheme)
sidf_layer(suci/core UNIT library USES base suci/identity suci/crypto suci/scheme suci/keys)
sidf_layer(keyring/yaml UNIT setup USES base suci/keys)
sidf_layer(keyring/hsm UNIT setup USES base suci/crypto suci/scheme)
sidf_layer(keyring/sources UNIT setup USES base suci/identity suci/scheme suci/keys keyring/yaml keyring/hsm)
sidf_layer(finder UNIT finder USES base suci/identity)
sidf_layer(report UNIT serving USES base suci/identity suci/crypto suci/scheme suci/keys finder)
sidf_layer(server/telemetry UNIT setup USES base suci/crypto)
sidf_layer(server/net UNIT serving USES base suci/crypto)
sidf_layer(server/http UNIT serving USES base server/net)
sidf_layer(server/access UNIT serving USES base suci/identity suci/crypto suci/core report server/telemetry server/net)
sidf_layer(server/config UNIT setup USES base suci/identity suci/crypto suci/keys keyring/yaml keyring/sources
  server/net)
sidf_layer(server/worker UNIT serving USES base suci/crypto suci/keys suci/core report server/telemetry server/net
  server/http server/access)
sidf_layer(server/sbi UNIT serving USES base suci/keys suci/core finder report server/net server/http server/access
  server/worker)
sidf_layer(server/gateway UNIT serving USES base suci/identity server/http server/config server/sbi)
sidf_layer(server/nrf UNIT serving USES base suci/crypto suci/keys server/net server/http)
sidf_layer(server/daemon UNIT setup USES base suci/crypto suci/core keyring/hsm server/telemetry server/net server/http
  server/access server/config server/worker server/sbi server/gateway server/nrf)
sidf_layer(cli UNIT setup USES base suci/identity suci/crypto suci/scheme suci/keys suci/core keyring/yaml keyring/hsm
  keyring/sources finder report server/access server/config server/daemon EXCEPT main.cpp wiping_delete.cpp)

# The library never logs, so it is built without the log and needs no spdlog.
target_sources(sidf_internals PRIVATE base/log.cpp)
set_source_files_properties(base/log.cpp PROPERTIES UNITY_GROUP setup)

# Only these two see Asio and cpp-httplib, whose headers are slow to compile.
set_source_files_properties(server/net/event_loop.cpp server/http/http1_connection.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Bounds checks would keep these loops, whose indices are fixed, from being vectorised.
set_source_files_properties(suci/crypto/mlkem/ring.cpp PROPERTIES COMPILE_OPTIONS -U_GLIBCXX_ASSERTIONS)
# Unoptimised, the instrumented arithmetic takes longer in the tests than optimising it does.
if(SIDF_SANITIZERS)
  target_compile_options(sidf_core PRIVATE -O1)
  set_property(SOURCE suci/crypto/mlkem/ring.cpp APPEND PROPERTY COMPILE_OPTIONS -O2)
endif()
if(SIDF_FUZZERS)
  target_compile_options(sidf_core PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(sidf_internals PRIVATE -fsanitize=fuzzer-no-link)
endif()
# ThreadSanitizer has no fences, and Asio's add nothing to the mutex around its queue.
if(SIDF_SANITIZERS STREQUAL "thread")
  target_compile_definitions(sidf_internals PRIVATE ASIO_DISABLE_FENCED_BLOCK)
endif()

add_executable(sidf_program cli/main.cpp)
set_target_properties(sidf_program PROPERTIES OUTPUT_NAME sidf UNITY_BUILD OFF)
target_link_libraries(sidf_program PRIVATE sidf_internals CLI11::CLI11)
if(NOT SIDF_SANITIZERS)
  # Parsing flags needs no speed, and optimising CLI11 is the slowest step of the build.
  set_source_files_properties(cli/main.cpp PROPERTIES COMPILE_OPTIONS -Og)
  # The sanitizers bring their own operator new and delete.
  target_sources(sidf_program PRIVATE cli/wiping_delete.cpp)
endif()

# It exports only what include/sidf declares.
add_library(sidf_library SHARED $<TARGET_OBJECTS:sidf_core>)
add_library(sidf::sidf ALIAS sidf_library)
target_link_libraries(sidf_library PRIVATE sidf_options OpenSSL::Crypto ${backends})
target_link_options(sidf_library PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(sidf_library PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(sidf_library PUBLIC cxx_std_20)
set_target_properties(sidf_library PROPERTIES
  OUTPUT_NAME sidf EXPORT_NAME sidf VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX)
