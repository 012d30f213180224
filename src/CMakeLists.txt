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

sidf_layer(base PRIVATE OpenSSL::Crypto)
sidf_layer(identity USES base)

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
sidf_layer(crypto USES base PUBLIC OpenSSL::Crypto PRIVATE ${backends} EXCEPT ${unbuilt})
# Bounds checks would keep these loops, whose indices are fixed, from being vectorised.
set_source_files_properties(crypto/mlkem/ring.cpp PROPERTIES COMPILE_OPTIONS -U_GLIBCXX_ASSERTIONS)

sidf_layer(scheme USES crypto identity)
sidf_layer(keys USES scheme)
sidf_layer(core USES keys)
sidf_layer(finder USES identity PRIVATE Threads::Threads)
sidf_layer(telemetry USES base PRIVATE spdlog::spdlog PkgConfig::prometheus)
sidf_layer(hsm USES scheme telemetry PRIVATE PkgConfig::p11kit)

sidf_layer(net USES crypto telemetry PUBLIC OpenSSL::SSL Threads::Threads)
target_include_directories(sidf_net SYSTEM PRIVATE "${ASIO_INCLUDE_DIR}")
# ThreadSanitizer has no fences, and Asio's add nothing to the mutex around its queue.
if(SIDF_SANITIZERS STREQUAL "thread")
  target_compile_definitions(sidf_net PRIVATE ASIO_DISABLE_FENCED_BLOCK)
endif()

sidf_layer(http USES net PUBLIC PkgConfig::nghttp2 PRIVATE PkgConfig::httplib)
# Only these two see Asio and cpp-httplib, whose headers are slow to compile.
set_source_files_properties(net/event_loop.cpp http/http1_connection.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

sidf_layer(access USES core net PRIVATE nlohmann_json::nlohmann_json)
sidf_layer(api USES access finder http PRIVATE nlohmann_json::nlohmann_json)
sidf_layer(yaml USES keys PRIVATE yaml-cpp::yaml-cpp)
sidf_layer(key_sources USES core hsm yaml)
sidf_layer(config USES key_sources net)
sidf_layer(workers USES api hsm)
sidf_layer(servers USES workers)
sidf_layer(gateway USES config servers)
sidf_layer(nrf USES http keys PRIVATE nlohmann_json::nlohmann_json)
sidf_layer(service USES gateway nrf)
sidf_layer(app USES service EXCEPT main.cpp wiping_delete.cpp)

add_executable(sidf_program app/main.cpp)
set_target_properties(sidf_program PROPERTIES OUTPUT_NAME sidf UNITY_BUILD OFF)
target_link_libraries(sidf_program PRIVATE sidf_app CLI11::CLI11)
# Parsing flags needs no speed, and optimising CLI11 is the slowest step of the build.
set_source_files_properties(app/main.cpp PROPERTIES COMPILE_OPTIONS -Og)
if(NOT SIDF_SANITIZERS) # they bring their own operator new and delete
  target_sources(sidf_program PRIVATE app/wiping_delete.cpp)
endif()

# The public library: the layers up to core, exporting only what include/sidf declares.
set(library_layers base identity crypto scheme keys core)
list(TRANSFORM library_layers REPLACE ".+" "$<TARGET_OBJECTS:sidf_\\0>")
add_library(sidf_library SHARED ${library_layers})
add_library(sidf::sidf ALIAS sidf_library)
target_link_libraries(sidf_library PRIVATE sidf_options OpenSSL::Crypto ${backends})
target_link_options(sidf_library PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(sidf_library PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(sidf_library PUBLIC cxx_std_20)
set_target_properties(sidf_library PROPERTIES
  OUTPUT_NAME sidf EXPORT_NAME sidf VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX)
