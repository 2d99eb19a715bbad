#include "program/run.hpp"

int main(int argc, char** argv) {
  namespace cli = lllcount::cli;
  cli::prepare_process();
  cli::Machine machine;
  cli::end_process(cli::deliver(cli::run({argv + 1, argv + argc}, machine)));
}
