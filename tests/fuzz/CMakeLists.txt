add_custom_target(fuzzers)

function(sidf_fuzzer name)
  add_executable(fuzz_${name} ${name}.cpp ${ARGN})
  target_include_directories(fuzz_${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(fuzz_${name} PRIVATE sidf_gateway nlohmann_json::nlohmann_json)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endfunction()

sidf_fuzzer(suci)
sidf_fuzzer(key_file)
sidf_fuzzer(token ../support/jwt.cpp)
sidf_fuzzer(request)
