/* The same tests, with labels of so few bits that the lists nearly use them up. */
#include "unit/test_labels.c" /* NOLINT(bugprone-suspicious-include) */
