/* The timed work of `make bench`. Both sides run the same code on the same keys. */
#ifndef BENCH_WORKLOADS_H
#define BENCH_WORKLOADS_H

#include "side.h"

/* Returns how many operations it did. */
typedef uint64_t Workload(Side *side);

/* These fill an empty table in one transaction. */
Workload insert_random, insert_ascending;

/* These read the table that insert_random leaves. */
Workload look_up_in_transaction, look_up_outside_transaction, look_up_on_new_connection;
Workload scan_in_order, scan_backwards, scan_on_new_connection, scan_with_filter;
Workload count_rows, read_pages, read_positions, read_groups;

/* These change it. */
Workload commit_rows, commit_tens, commit_hundreds, insert_in_savepoints, look_up_beside_writer;
Workload commit_scores, commit_hundred_scores, update_scores, update_values;
Workload delete_rows, cycle_queue, cycle_priority_queue, mix_load;

#define LOOK_UP "SELECT v FROM t WHERE k = ?1"
#define DELETE_KEY "DELETE FROM t WHERE k = ?1"

#endif
