/* The same tests, in a build where a few hundred rows need stacks of stacks. */
#include "unit/test_live.c" /* NOLINT(bugprone-suspicious-include) */
