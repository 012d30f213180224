# What `cmake --install` copies, and how `cpack` makes a .deb of it. The installed tree can be moved. The files that
# work only in a fixed place, such as the systemd unit, form the component `system`, which only the .deb has.
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME sidf)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/sidf")

install(TARGETS sidf_program)
install(TARGETS sidf_library EXPORT sidfTargets)
install(DIRECTORY include/sidf TYPE INCLUDE)
install(EXPORT sidfTargets NAMESPACE sidf:: DESTINATION "${package_dir}")
write_basic_package_version_file(sidfConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/sidfConfig.cmake "${PROJECT_BINARY_DIR}/sidfConfigVersion.cmake" DESTINATION "${package_dir}")

install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY deploy docs examples openapi TYPE DOC PATTERN secrets EXCLUDE)
install(CODE "set(MANUAL \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DOCDIR}\")")
install(SCRIPT cmake/RemoveDeadLinks.cmake)
install(FILES packaging/sidf.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME sidf)
install(FILES packaging/wireshark/sidf.lua DESTINATION "${CMAKE_INSTALL_DATADIR}/sidf")
file(ARCHIVE_CREATE OUTPUT "${PROJECT_BINARY_DIR}/sidf.1.gz" PATHS "${PROJECT_SOURCE_DIR}/packaging/sidf.1"
  FORMAT raw COMPRESSION GZip)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS packaging/sidf.1)
install(FILES "${PROJECT_BINARY_DIR}/sidf.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

# If scripts/fetch-backends supplied crypto_mb, the system has none, so a copy is installed in lib/sidf.
set(unpacked "${PROJECT_SOURCE_DIR}/.deps/crypto_mb")
cmake_path(IS_PREFIX unpacked "${CRYPTO_MB_LIBRARY}" bundles_crypto_mb)
if(SIDF_HAS_CRYPTO_MB AND bundles_crypto_mb)
  file(GLOB runtime_files "${CRYPTO_MB_LIBRARY}.*")
  install(FILES ${runtime_files} DESTINATION "${CMAKE_INSTALL_LIBDIR}/sidf")
  install(FILES "${unpacked}/usr/share/doc/libcrypto-mb11/copyright" TYPE DOC RENAME copyright.crypto_mb)
  file(RELATIVE_PATH to_libraries "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(sidf_program PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}/sidf")
  set_target_properties(sidf_library PROPERTIES INSTALL_RPATH "$ORIGIN/sidf")
endif()
if(LIB25519_LIBRARY MATCHES "/.deps/lib25519/")
  install(FILES .deps/lib25519/usr/share/doc/lib25519-dev/copyright TYPE DOC RENAME copyright.lib25519)
endif()

install(FILES packaging/sidf.service DESTINATION lib/systemd/system COMPONENT system EXCLUDE_FROM_ALL)
install(FILES packaging/sidf.yaml DESTINATION /etc/sidf COMPONENT system EXCLUDE_FROM_ALL)
install(FILES packaging/sidf.logrotate DESTINATION /etc/logrotate.d RENAME sidf COMPONENT system EXCLUDE_FROM_ALL)
install(FILES packaging/wireshark/sidf.lua DESTINATION "lib/${CMAKE_LIBRARY_ARCHITECTURE}/wireshark/plugins"
  COMPONENT system EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sidf maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL sidf system)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "An HTTP/2 service, a command line and a library that turn a SUCI into its SUPI.")
set(CPACK_DEBIAN_PACKAGE_DEPENDS passwd)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "tshark, python3, xz-utils, zstd, bzip2, lz4") # the programs that `sidf scan` runs
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
foreach(file conffiles postinst prerm)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_SOURCE_DIR}/packaging/debian/${file}")
endforeach()
include(CPack)
