BIN := node_modules/.bin
RUN := node -r ts-node/register
DVS := node dist/toolchain/cli/main.js
INSTALLED := node_modules/.package-lock.json

.PHONY: build demo test conformance model-check lint format bench paper facts modules clean

build: $(INSTALLED)
	$(BIN)/tsc
	chmod +x dist/toolchain/cli/main.js

# No dependency needs its install script: the native ones ship their binaries.
$(INSTALLED): package-lock.json
	npm ci --ignore-scripts

demo: build
	mkdir -p out
	$(DVS) build examples/pid-motor.ts -o out/pid-motor.js
	$(DVS) run examples/pid-motor.ts --inputs examples/pid-motor.inputs.json --frames 200 --log out/pid-motor.jsonl
	$(DVS) report out/pid-motor.jsonl -o out/pid-motor.html

# `make test ONLY="kernel planner"` runs the tests of those folders alone.
test: lint
	@$(RUN) test/run.ts $(ONLY)

# `make conformance TEST262=FOLDER ESPRUINO_TESTS=FOLDER WITH="--engine pico"`: see docs/internals/working.md.
conformance: $(INSTALLED)
	@$(RUN) test/conformance/main.ts $(if $(TEST262),--test262 "$(TEST262)") $(if $(ESPRUINO_TESTS),--espruino-tests "$(ESPRUINO_TESTS)") $(WITH)

# The same, for the model of Espruino against the firmware: see docs/internals/working.md.
model-check: $(INSTALLED)
	@$(RUN) test/conformance/model.ts $(if $(TEST262),--test262 "$(TEST262)") $(if $(ESPRUINO_TESTS),--espruino-tests "$(ESPRUINO_TESTS)") $(WITH)

# The build has checked the types of the source; what runs on a board must also pass without Node's.
lint: build
	$(BIN)/tsc -p tsconfig.board.json
	$(BIN)/tsc -p tsconfig.tools.json
	$(BIN)/eslint .
	$(BIN)/prettier --check .

format: $(INSTALLED)
	$(BIN)/prettier --write .

# `make bench ONLY=kernel` runs one benchmark.
bench: build
	@$(RUN) bench/main.ts $(ONLY)

paper: build
	@$(RUN) scripts/paper/main.ts

# `make facts ESPRUINO=FOLDER` reads a checkout of the firmware, and rewrites the boards' facts and typings.
facts: $(INSTALLED)
	@$(RUN) scripts/facts/main.ts "$(ESPRUINO)"

# `make modules DOCS=FOLDER` loads each module of an EspruinoDocs checkout on the firmware, plain and as built.
modules: $(INSTALLED)
	@$(RUN) test/modules/main.ts "$(DOCS)" $(ONLY)

clean:
	rm -rf dist
