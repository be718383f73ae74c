/* Every allocation fails in turn inside the sorting functions. */
#include "safety/sweep.h"

#define SOURCE "CREATE TABLE s(i INTEGER PRIMARY KEY, n, x, name)"
#define SOURCE_ROWS                                                                                \
  "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 90) "                  \
  "INSERT INTO s SELECT i, i * 37 % 101, "                                                         \
  "  CASE i % 5 WHEN 0 THEN NULL WHEN 1 THEN i * 37 % 101 WHEN 2 THEN i / 7.0 "                    \
  "    WHEN 3 THEN 'a\"' || char(10, 233) || (i * 37 % 101) ELSE printf('%.40c%d', 'x', -i) END, " \
  "  printf('Img%.30c%d ', '_', i * 37 % 101) FROM c"

#define QUERIES(title, prelude, ...)                                                               \
  {                                                                                                \
    .name = (title), .build = TINY_BUILD, .schema = prelude SOURCE, .twin_schema = prelude SOURCE, \
    .rows = SOURCE_ROWS, .contents = "SELECT count(*) FROM s", .steps = {__VA_ARGS__},             \
    .memory_only = true                                                                            \
  }

static const Scenario scenarios[] = {
    QUERIES("aggregates", "", "SELECT librarysort(n), librarysort(x, 'DESC NULLS FIRST') FROM s",
            "SELECT librarysort_by(json_array(i), name, 'NATSORT', x, 'NOCASE DESC') FROM s",
            "SELECT librarysort_concat(x, ', '), librarysort_concat(n, i, name, 'RTRIM') FROM s"),
    QUERIES(
        "integers", "", "SELECT librarysort(n * 90000000000000000, 'DESC') FROM s",
        "SELECT librarysort(CASE WHEN i < 40 THEN n ELSE x END) FROM s",
        "SELECT librarysort(n) OVER (ROWS BETWEEN CURRENT ROW AND 20 FOLLOWING) FROM s LIMIT 3"),
    QUERIES("limits", "", "SELECT librarysort(n, 'LIMIT 3') FROM s",
            "SELECT librarysort_by(x, name, 'DESC LIMIT 2') FROM s GROUP BY i % 2",
            "SELECT librarysort(x) FROM s WHERE i < 0"),
    QUERIES("percentiles", "",
            "SELECT librarysort_median(n), librarysort_percentile(i / 7.0, 90) FROM s",
            "SELECT librarysort_median(n) OVER (ORDER BY i ROWS 69 PRECEDING) FROM s"),
    QUERIES(
        "discrete", "", "SELECT librarysort_percentile_disc(x, 70, 'DESC') FROM s",
        "SELECT librarysort_percentile_disc(name, 50, 'NATSORT_UNICODE DESC') FROM s",
        "SELECT librarysort_percentile_disc(n, 50) OVER (ROWS 9 PRECEDING) FROM s WHERE i < 20"),
    QUERIES("distinct", "", "SELECT librarysort(n % 20, 'DISTINCT') FROM s",
            "SELECT librarysort_by(n % 20, name, 'DISTINCT LIMIT 9') FROM s",
            "SELECT librarysort_by(n % 9, x, 'DISTINCT') OVER (ROWS 14 PRECEDING) FROM s "
            "WHERE i < 30"),
    QUERIES("windows", "",
            "SELECT librarysort_by(x, name, 'NATSORT') OVER (ROWS 9 PRECEDING) FROM s WHERE i < 20",
            "SELECT librarysort_concat(n, '-') OVER (ROWS 3 PRECEDING) FROM s WHERE i < 9"),
    QUERIES("refusals", "", "SELECT librarysort(x, 'sideways') FROM s",
            "SELECT librarysort(CASE i WHEN 9 THEN x'00' ELSE x END) FROM s",
            "SELECT librarysort_median(x) FROM s", "SELECT librarysort_percentile(n, 101) FROM s"),
    QUERIES("utf16", "PRAGMA encoding = 'UTF-16le';",
            "SELECT length(librarysort(x)), length(librarysort(name, 'NOCASE')) FROM s WHERE i < 9",
            "SELECT length(librarysort_concat(x, ',', name, 'NATSORT')) FROM s WHERE i < 9"),
};

int main(int argc, char **argv) {
  return sweep_main(scenarios, COUNT(scenarios), argc > 1 ? argv[1] : NULL);
}
