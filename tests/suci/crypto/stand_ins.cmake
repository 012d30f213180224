# Libraries that the tests preload into sidf, in place of a part of a crypto library.
function(sidf_stand_in name)
  add_library(sidf_${name} MODULE suci/crypto/${name}.cpp)
  target_link_libraries(sidf_${name} PRIVATE sidf_options sidf_unsanitized OpenSSL::Crypto ${CMAKE_DL_LIBS})
  string(TOUPPER "SIDF_${name}" macro)
  target_compile_definitions(sidf_tests PRIVATE ${macro}="$<TARGET_FILE:sidf_${name}>")
  add_dependencies(sidf_tests sidf_${name})
endfunction()

sidf_stand_in(crowded_heap)
if(SIDF_HAS_CRYPTO_MB)
  sidf_stand_in(faulty_crypto_mb)
  target_include_directories(sidf_faulty_crypto_mb SYSTEM PRIVATE "${CRYPTO_MB_INCLUDE_DIR}")
endif()
