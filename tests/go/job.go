// job SCRIPT QUERY runs one, and prints the other's answer, which every connection must agree on.
package main

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"os"

	"librarysort"
)

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	must(librarysort.Register())
	must(librarysort.Register())
	pool, err := sql.Open("sqlite3", "scores.db")
	must(err)
	_, err = pool.Exec(os.Args[1])
	must(err)

	answers := map[string]bool{}
	for held := 0; held < 4; held++ {
		connection, err := pool.Conn(context.Background())
		must(err)
		defer connection.Close()
		var answer string
		must(connection.QueryRowContext(context.Background(), os.Args[2]).Scan(&answer))
		answers[answer] = true
	}
	for answer := range answers {
		fmt.Println(answer)
	}
}
