//! From the text of grammar files to a resolved grammar.
