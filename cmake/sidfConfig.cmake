include("${CMAKE_CURRENT_LIST_DIR}/sidfTargets.cmake")
