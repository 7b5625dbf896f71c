! Opens a database and reads a row, with the exact module alone.
program sqlite_exact
  use sqlite_c
  implicit none
  type(c_ptr) :: db, statement, rest

  if (sqlite3_open(":memory:" // c_null_char, db) /= SQLITE_OK) error stop "cannot open the database"
  if (sqlite3_prepare_v2(db, "select 6 * 7, 1.0 / 8" // c_null_char, -1, statement, rest) /= SQLITE_OK) error stop "bad SQL"
  if (sqlite3_step(statement) /= SQLITE_ROW) error stop "no row"
  print "(a, i0, f6.3)", "row: ", sqlite3_column_int(statement, 0), sqlite3_column_double(statement, 1)
  if (sqlite3_finalize(statement) /= SQLITE_OK) error stop "cannot finish"
  if (sqlite3_close(db) /= SQLITE_OK) error stop "cannot close"
end program sqlite_exact
