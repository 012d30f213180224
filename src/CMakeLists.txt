set(openapi "${PROJECT_SOURCE_DIR}/openapi/sidf.yaml")
file(READ "${openapi}" SIDF_OPENAPI)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${openapi}")
configure_file(api/openapi_text.hpp.in "${PROJECT_BINARY_DIR}/generated/api/openapi_text.hpp" @ONLY)

file(GLOB page_files CONFIGURE_DEPENDS api/page/*.html api/page/*.css api/page/*.js api/page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(file IN LISTS page_files)
  file(READ "${file}" content)
  cmake_path(GET file FILENAME name)
  string(REPLACE "/inspector/index.html" "/" path "/inspector/${name}")
  string(APPEND SIDF_PAGE_FILES "PageFile{\"${path}\", R\"page(${content})page\"},\n")
endforeach()
configure_file(api/page_files.hpp.in "${PROJECT_BINARY_DIR}/generated/api/page_files.hpp" @ONLY)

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

sidf_layer(base UNIT library)
sidf_layer(identity UNIT library USES base)
sidf_layer(crypto UNIT library USES base EXCEPT ${unbuilt})
sidf_layer(scheme UNIT library USES crypto identity)
sidf_layer(keys UNIT library USES scheme)
sidf_layer(core UNIT library USES keys)
sidf_layer(finder UNIT finder USES identity)
sidf_layer(telemetry UNIT setup USES base)
sidf_layer(hsm UNIT setup USES scheme telemetry)
sidf_layer(net UNIT serving USES crypto telemetry)
sidf_layer(http UNIT serving USES net)
sidf_layer(access UNIT serving USES core net)
sidf_layer(api UNIT serving USES access finder http)
sidf_layer(yaml UNIT setup USES keys)
sidf_layer(key_sources UNIT setup USES core hsm yaml)
sidf_layer(config UNIT setup USES key_sources net)
sidf_layer(workers UNIT serving USES api hsm)
sidf_layer(servers UNIT serving USES workers)
sidf_layer(gateway UNIT serving USES config servers)
sidf_layer(nrf UNIT serving USES http keys)
sidf_layer(service UNIT setup USES gateway nrf)
sidf_layer(app UNIT setup USES service EXCEPT main.cpp wiping_delete.cpp)

# Only these two see Asio and cpp-httplib, whose headers are slow to compile.
set_source_files_properties(net/event_loop.cpp http/http1_connection.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Bounds checks would keep these loops, whose indices are fixed, from being vectorised.
set_source_files_properties(crypto/mlkem/ring.cpp PROPERTIES COMPILE_OPTIONS -U_GLIBCXX_ASSERTIONS)
# Unoptimised, the instrumented arithmetic takes longer in the tests than optimising it does.
if(SIDF_SANITIZERS)
  target_compile_options(sidf_core PRIVATE -O1)
  set_property(SOURCE crypto/mlkem/ring.cpp APPEND PROPERTY COMPILE_OPTIONS -O2)
endif()
if(SIDF_FUZZERS)
  target_compile_options(sidf_core PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(sidf_internals PRIVATE -fsanitize=fuzzer-no-link)
endif()
# ThreadSanitizer has no fences, and Asio's add nothing to the mutex around its queue.
if(SIDF_SANITIZERS STREQUAL "thread")
  target_compile_definitions(sidf_internals PRIVATE ASIO_DISABLE_FENCED_BLOCK)
endif()

add_executable(sidf_program app/main.cpp)
set_target_properties(sidf_program PROPERTIES OUTPUT_NAME sidf UNITY_BUILD OFF)
target_link_libraries(sidf_program PRIVATE sidf_internals CLI11::CLI11)
if(NOT SIDF_SANITIZERS)
  # Parsing flags needs no speed, and optimising CLI11 is the slowest step of the build.
  set_source_files_properties(app/main.cpp PROPERTIES COMPILE_OPTIONS -Og)
  # The sanitizers bring their own operator new and delete.
  target_sources(sidf_program PRIVATE app/wiping_delete.cpp)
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
