cmake_minimum_required(VERSION 3.21)
project(Signs CXX)

if(NOT TARGET FixOpt::Shared)
  find_package(FixOpt REQUIRED)
endif()
add_library(Signs MODULE Signs.cpp)
target_link_libraries(Signs PRIVATE FixOpt::Shared)
