//! Nullable, First and Follow of the grammar as written.
