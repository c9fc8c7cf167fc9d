# The benchmark targets; see docs/benchmarking.md. Options go in ARGS: make bench ARGS="--jobs 2"

.PHONY: instances bench bench-paper bench-peers bench-rules bench-variants bench-scale
.PHONY: table4 bench-extra peers-extra

instances: bench-extra
	$(BIN)/hybridvrp bench instances

bench: instances
	$(BIN)/hybridvrp bench sample $(ARGS)

table4 bench-paper bench-peers bench-rules bench-variants bench-scale: instances
	$(BIN)/hybridvrp bench $(@:bench-%=%) $(ARGS)

bench-peers bench-variants: peers-extra

bench-extra: setup
	@$(BIN)/python -c "import matplotlib, psutil" 2>/dev/null || $(BIN)/pip install -e ".[bench]"

peers-extra: bench-extra
	@$(BIN)/python -c "import hygese, ortools, pyvrp, vroom" 2>/dev/null || \
		$(BIN)/pip install -e ".[peers]"
