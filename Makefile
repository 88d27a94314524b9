# tools/tasks.py says what each target does, and runs them where there is no make.
PYTHON ?= python3
TASK = @$(PYTHON) tools/tasks.py $@

.PHONY: lab test test-browser test-install lint notebooks bench book

lab:
	$(TASK) $(LAB_OPTIONS)

test test-browser test-install lint:
	$(TASK)

notebooks bench:
	$(TASK) $(ONLY)

book:
	$(TASK) $(ONLY) $(BOOK_OPTIONS)
