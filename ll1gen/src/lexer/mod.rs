//! From token patterns to a DFA.
