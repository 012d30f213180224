# Each folder is one target, and uses only those before it.
function(sidf_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;PUBLIC;PRIVATE")
  list(TRANSFORM layer_SOURCES PREPEND "${name}/")
  list(TRANSFORM layer_SOURCES APPEND ".cpp")
  add_library(sidf_${name} STATIC ${layer_SOURCES})
  target_link_libraries(sidf_${name} PUBLIC sidf_options ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  set_target_properties(sidf_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

set(openapi "${PROJECT_SOURCE_DIR}/openapi/sidf.yaml")
file(READ "${openapi}" SIDF_OPENAPI)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${openapi}")
configure_file(api/openapi_text.hpp.in "${PROJECT_BINARY_DIR}/generated/api/openapi_text.hpp" @ONLY)
configure_file(base/version.hpp.in "${PROJECT_BINARY_DIR}/generated/base/version.hpp" @ONLY)

sidf_layer(base SOURCES base64 file hex json_text secret text text_decoder PRIVATE OpenSSL::Crypto)
sidf_layer(identity SOURCES fields forms nai nas networks service_string supi PUBLIC sidf_base)

sidf_layer(crypto
  SOURCES hash hybrid_kem kem mlkem768 mlkem_kem mlkem_ring openssl p256 p256_field p256_point symmetric x25519
  PUBLIC sidf_base OpenSSL::Crypto)
if(SIDF_HAS_CRYPTO_MB)
  target_sources(sidf_crypto PRIVATE crypto/multi_buffer.cpp crypto/p256_field_ifma.cpp)
  target_link_libraries(sidf_crypto PRIVATE crypto_mb)
else()
  target_sources(sidf_crypto PRIVATE crypto/multi_buffer_absent.cpp)
endif()
# Bounds checks would keep these loops, whose indices are fixed, from being vectorised.
set_source_files_properties(crypto/mlkem_ring.cpp PROPERTIES COMPILE_OPTIONS -U_GLIBCXX_ASSERTIONS)

sidf_layer(scheme SOURCES envelope profile PUBLIC sidf_crypto sidf_identity)
sidf_layer(keys SOURCES asn1_key key_import key_set published PUBLIC sidf_scheme)
sidf_layer(core SOURCES deconcealment diagnosis library self_test PUBLIC sidf_keys)
sidf_layer(telemetry SOURCES log PUBLIC sidf_base PRIVATE spdlog::spdlog)
sidf_layer(hsm SOURCES module session token_key PUBLIC sidf_scheme PRIVATE sidf_telemetry PkgConfig::p11kit)
sidf_layer(api SOURCES call descriptions jwt problem request_body router tokens ueau
  PUBLIC sidf_core PRIVATE nlohmann_json::nlohmann_json)

sidf_layer(transport
  SOURCES address channel client_connection event_loop exchange http1_connection http1_server http2_client
          http2_memory http2_server http2_session listener memory_budget server_connection tls token_decoder
  PUBLIC sidf_api sidf_telemetry OpenSSL::SSL PkgConfig::nghttp2 Threads::Threads
  PRIVATE PkgConfig::httplib)
target_include_directories(sidf_transport SYSTEM PRIVATE "${ASIO_INCLUDE_DIR}")
# ThreadSanitizer has no fences, and Asio's add nothing to the mutex around its queue.
if(SIDF_SANITIZERS STREQUAL "thread")
  target_compile_definitions(sidf_transport PRIVATE ASIO_DISABLE_FENCED_BLOCK)
endif()
# Only these two see Asio and cpp-httplib, whose headers are slow to compile.
set_source_files_properties(transport/event_loop.cpp transport/http1_connection.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

sidf_layer(config SOURCES config guards key_sources reload yaml_value
  PUBLIC sidf_transport PRIVATE sidf_hsm yaml-cpp::yaml-cpp)
sidf_layer(service
  SOURCES backpressure dispatcher fair_queue gateway_server live_config metrics nf_profile nrf_registration ops_handler
          outcome_report process sbi_server service service_server snapshot
  PUBLIC sidf_config PRIVATE nlohmann_json::nlohmann_json PkgConfig::prometheus)
sidf_layer(app SOURCES check conceal deconceal inspect keygen keys line_reader serve terminal PUBLIC sidf_service)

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
target_link_libraries(sidf_library PRIVATE sidf_options OpenSSL::Crypto $<$<BOOL:${SIDF_HAS_CRYPTO_MB}>:crypto_mb>)
target_include_directories(sidf_library PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(sidf_library PUBLIC cxx_std_20)
set_target_properties(sidf_library PROPERTIES
  OUTPUT_NAME sidf EXPORT_NAME sidf VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX)
