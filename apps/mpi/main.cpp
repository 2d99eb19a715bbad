#include <exception>
#include <string>

#include "mpi/cluster.hpp"

namespace {

namespace cli = lllcount::cli;

cli::ExitCode run_rank(const std::vector<std::string>& arguments) {
  const lllcount::mpi::World world;
  lllcount::mpi::Cluster cluster(world);
  return cli::deliver(cluster.finish(cli::run(arguments, cluster)));
}

}  // namespace

int main(int argc, char** argv) {
  cli::prepare_process();
  try {
    cli::end_process(run_rank({argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    cli::end_process(cli::deliver({cli::ExitCode::failed, "", std::string("lllcount: ") + error.what()}));
  }
}
