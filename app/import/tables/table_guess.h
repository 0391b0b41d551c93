#pragma once

#include "app/import/tables/table_layout.h"

namespace triptych::app {

/// The columns and units of a table that nobody has declared, from its headings and its numbers. With no `kind`, that
/// is guessed too, and there may be none. Columns that cannot be told are left out.
std::optional<TableLayout> guessLayout(const fs::path& file, std::optional<TableKind> kind = {});

}  // namespace triptych::app
