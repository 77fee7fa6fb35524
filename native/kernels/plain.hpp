#pragma once

#include "kernels/table.hpp"

namespace eigenworks::kernels {

/// Each kernel as its defining loop, for tests to compare with. Packed data has the shapes that `fast` gives it.
Table plain_twins(const Table& fast);

}  // namespace eigenworks::kernels
