/*
 * The rows of a plan's ranges, one after another.
 *
 * When nothing is read of many rows in a run, as by count(*) or an OFFSET, the stream *coasts*: it
 * counts off the rest of the range without loading it, and *lands* on a row only if asked for one.
 */
#ifndef LIBRARYSORT_STREAM_H
#define LIBRARYSORT_STREAM_H

#include "query/merge.h"

struct Stream {
  Reader *at;      /* `scan`, or one of the strands. It is at no row while coasting. */
  Strand *strands; /* if ranges are merged */
  bool coasting;
  uint64_t range_rows; /* when coasting: how many the range has, */
  uint64_t rows_left;  /* and how many of them follow the current one */
  Stream *next;        /* of the connection's that are coasting */
  Reader scan;
  Ranges ranges;
};

/* Sets up a zeroed stream. It must not move in memory until it is closed. */
LS_INTERNAL void stream_open(Stream *stream, Table *table);
LS_INTERNAL void stream_close(Stream *stream);

/* Goes to the first row of a plan's steps. The stream is new or stopped. */
LS_INTERNAL int stream_start(Stream *stream, int flags, const char *code, sqlite3_value **argv);
LS_INTERNAL int stream_next(Stream *stream);
LS_INTERNAL void stream_stop(Stream *stream);
/* Makes a stopped stream ready for another statement, and gives up any large buffers. */
LS_INTERNAL void stream_rest(Stream *stream);

/* The usual case of stream_next() while coasting. False if it is not that. */
static inline bool stream_count_off(Stream *stream) {
  if (stream->rows_left == 0) return false;
  stream->rows_left--;
  return true;
}

/* Starts to coast from the current row, if that is safe. */
LS_INTERNAL int stream_coast(Stream *stream);
/* Loads the current row of a coasting stream. */
LS_INTERNAL int stream_land(Stream *stream);
/* A coasting stream knows only a position, so all must land before a table is written. */
LS_INTERNAL int streams_land(const Table *table);

#endif
