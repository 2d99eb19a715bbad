# What the library links. The installed package of a static library reads this file too.
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS iostreams)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lllcount_gmp REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(lllcount_highway REQUIRED IMPORTED_TARGET libhwy)
