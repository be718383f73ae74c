# NATSORT_UNICODE against Unicode's own files and against ICU.

.PHONY: test-unicode

test-unicode: $(EXTENSION) ## Check NATSORT_UNICODE against Unicode's data, ICU and word lists
	@$(RUN_TESTS) unicode/standard unicode/icu
