add_library(sidf_preload MODULE support/preload.cpp)
# It runs before a sanitizer's runtime is ready. An interface's options come last, and so these win.
add_library(sidf_unsanitized INTERFACE)
target_compile_options(sidf_unsanitized INTERFACE -fno-sanitize=all)
target_link_options(sidf_unsanitized INTERFACE -fno-sanitize=all)
target_link_libraries(sidf_preload PRIVATE sidf_options sidf_unsanitized)
target_compile_definitions(sidf_tests PRIVATE SIDF_PRELOAD="$<TARGET_FILE:sidf_preload>")
add_dependencies(sidf_tests sidf_preload)
