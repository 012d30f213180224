find_package(benchmark REQUIRED)

add_executable(sidf_bench stages.cpp)
target_link_libraries(sidf_bench PRIVATE sidf_internals benchmark::benchmark)
if(SIDF_HAS_CRYPTO_MB)
  target_sources(sidf_bench PRIVATE bare_crypto_mb.cpp)
  target_link_libraries(sidf_bench PRIVATE crypto_mb)
endif()

add_executable(sidf_load load.cpp)
target_link_libraries(sidf_load PRIVATE sidf_peers)
