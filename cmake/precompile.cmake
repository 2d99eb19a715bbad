# Precompiles the standard headers that nearly every file reads, and any others named. A compiler cache saves more
# than this does and cannot store its output, so it is skipped where one is in use.
function(lllcount_precompile target)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <filesystem> <functional>
      <memory> <mutex> <numeric> <optional> <ranges> <span> <stop_token> <string> <unordered_map> <vector> ${ARGN})
  endif()
endfunction()
