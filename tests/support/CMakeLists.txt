# HTTP/2 peers that share no code with the product's transport. The benchmarks' load generator uses them too.
add_library(sidf_peers STATIC http2_client.cpp http2_peer.cpp mock_server.cpp socket.cpp)
target_include_directories(sidf_peers PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(sidf_peers PUBLIC sidf_core OpenSSL::SSL PkgConfig::nghttp2 Threads::Threads)
