# The language, warning, hardening and sanitizer flags of every target of ours.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
include(CheckPIESupported)
check_pie_supported()

add_library(sidf_options INTERFACE)
target_include_directories(sidf_options INTERFACE
  "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/src" "${PROJECT_BINARY_DIR}/generated")
target_compile_options(sidf_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wformat=2 -Wnon-virtual-dtor
  -Wno-missing-field-initializers
  $<$<BOOL:${SIDF_WERROR}>:-Werror>
  # GCC 12 reports overlaps and bounds inside std::string and std::vector that cannot occur.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-stringop-overflow -Wno-array-bounds -Wno-maybe-uninitialized>
  -fstack-protector-strong -fstack-clash-protection "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
target_compile_definitions(sidf_options INTERFACE _GLIBCXX_ASSERTIONS)
target_link_options(sidf_options INTERFACE LINKER:-z,relro,-z,now,-z,noexecstack LINKER:--as-needed)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  target_compile_options(sidf_options INTERFACE -fcf-protection=full)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
  target_compile_options(sidf_options INTERFACE -mbranch-protection=standard)
endif()

if(SIDF_SANITIZERS)
  target_compile_options(sidf_options INTERFACE
    -fsanitize=${SIDF_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_link_options(sidf_options INTERFACE -fsanitize=${SIDF_SANITIZERS})
  target_compile_definitions(sidf_options INTERFACE SIDF_SANITIZED)
else()
  target_compile_options(sidf_options INTERFACE $<$<NOT:$<CONFIG:Debug>>:-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2>)
endif()
