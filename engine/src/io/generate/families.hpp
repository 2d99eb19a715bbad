// Each family checks all its arguments before it writes. generate.cpp names and describes them.
#pragma once

#include "io/generate/arguments.hpp"
#include "io/generate/writer.hpp"

namespace lllcount::generators {

// Patterns that slide over a line or a grid.
void write_runs(const Arguments& arguments, Writer& out);
void write_lattice(const Arguments& arguments, Writer& out);
void write_motifs(const Arguments& arguments, Writer& out);
void write_scan(const Arguments& arguments, Writer& out);
void write_scan2d(const Arguments& arguments, Writer& out);

// Families with a seed.
void write_banded(const Arguments& arguments, Writer& out);
void write_regular(const Arguments& arguments, Writer& out);
void write_blocks(const Arguments& arguments, Writer& out);
void write_coloring(const Arguments& arguments, Writer& out);
void write_uneven(const Arguments& arguments, Writer& out);
void write_islands(const Arguments& arguments, Writer& out);

}  // namespace lllcount::generators
