names:
  proxverify:
    Box: [lower, upper]
    CustomOperator: [value, prox]
    DivergenceWarning: null
    FiniteSum: [n, d, value, gradient, smoothness, operator, '*lower_bound', '*mu']
    InputError: null
    L1: [weight]
    LOGISTIC: null
    NEGATIVE_SQUARE: null
    NoPenalty: []
    NonNegativeBall: []
    OwnProblem: [name, problem, x0]
    Problem: [matrix, loss, operator, labels, '*ridge', '*mu']
    Result: [x, x_last, ifo, po, output_index, trace]
    SIGMOID: null
    SQUARED_ERROR: null
    Simplex: []
    Verification: null
    least_squares: [matrix, targets, '*mu']
    load_dataset: [source, label_column, '*name', '*feature_columns', '*ignore_columns', '*header',
      '*separator', '*decimal', '*skip_lines']
    load_libsvm: [source]
    logistic_l1: [matrix, labels, weight]
    nnpca: [matrix]
    normalize: [matrix]
    own_claim: [claim, id, '*solver', '*problems']
    pl_saga: [problem, x0, step, n_iter, batch_size, '*n_stages', '*seed', '*samples']
    pl_svrg: [problem, x0, step, n_iter, batch_size, epoch_length, '*n_stages', '*seed', '*samples']
    prox_gd: [problem, x0, step, n_iter, '*seed', '*trace_at', '*monitor']
    prox_page: [problem, x0, step, n_iter, batch_size, epoch_length, '*probability', '*seed', '*samples',
      '*refreshes', '*sampling', '*trace_at', '*monitor']
    prox_saga: [problem, x0, step, n_iter, batch_size, '*seed', '*samples', '*sampling', '*table', '*trace_at',
      '*monitor']
    prox_sgd: [problem, x0, step, n_iter, batch_size, '*decay', '*seed', '*samples', '*trace_at', '*monitor']
    prox_spiderboost: [problem, x0, step, n_iter, batch_size, epoch_length, '*seed', '*samples', '*sampling',
      '*trace_at', '*monitor']
    prox_svrg: [problem, x0, step, n_iter, batch_size, epoch_length, '*seed', '*samples', '*sampling',
      '*trace_at', '*monitor']
    read_dataset: [source, label_column, '*name']
    shifted_pca: [matrix, labels, kappa, '*top_eigenvalue']
    sigmoid_l1: [matrix, labels, weight]
    two_groups: [labels]
    uniform_start: [d]
    verify: [claim, problem, solver, x0, seeds, '*options', '*passes', '*progress']
    warm_start: [problem, x0, step, '*seed']
    Problem.batch_gradient: [self, x, rows]
    FiniteSum.objective: [self, x]
    FiniteSum.gradient: [self, x]
    FiniteSum.batch_gradient: [self, x, rows]
    FiniteSum.gradient_mapping: [self, x, step, gradient]
    CustomOperator.prox: [self, x, step]
    Verification.plot: [self]
  proxverify.claims.claim:
    Claim: ['*id', '*title', '*summary', '*statement', '*observed']
    Parameters: [rho, batch_size, epoch_length]
    StationarityTheorem: ['*id', '*title', '*summary', '*statement', '*observed', '*solvers', '*parameters',
      '*conditions', '*problems', '*own_problems', '*constant', '*sampling']
    LinearRateTheorem: ['*id', '*title', '*summary', '*statement', '*observed', '*solvers', '*parameters',
      '*conditions', '*problems', '*own_problems', '*stage_factor', '*contraction', '*needs_large_kappa']
  proxverify.data.gram:
    with_gram: [rows]
  proxverify.data.rows:
    Rows.of: [matrix]
  proxverify.evidence.streams:
    stream: [seed]
  proxverify.evidence.verdicts:
    make_check: [claim, evidence, outcome, ratio, '*problem', '*solver', '*params']
    judge: [interval, most, least]
    Standard.interval: [self, per_seed, '*signed']
  proxverify.parts.protocol:
    GENERATED: null
    Stage: null
    Plan: [config, datasets, theorems, selected]
    problems_in: [scope, problems]
    Task: ['*stage', '*experiment', '*function', '*scope', '*solver', '*settings', '*problems', '*tuning',
      '*uses', '*own_code', '*seeds', '*intervals']
    Part: ['*package', '*title', '*ids', '*tasks', '*claims', '*settings', '*files', '*reviews']
    Series: [scope, experiment, solver, records]
    Results: [stored, standard, theorems, reviewed]
    Results.of: null
    Judgement: null
    audited_checks: [results]
  proxverify.page.offers:
    Headline: [finding, evidence, anchor, warning]
    Column: [heading, cells, note, before_runs]
  proxverify.page.page:
    Page.render: [self, module, template]
    Page.claims: [self, keys, columns_of]
  proxverify.page.panels:
    Curve: [label, x, y, solver, line, marker, band]
    Panel: [name, title, alt, x_label, y_label, curves, log_x, log_y, y_from, x_to]
  proxverify.parts.proofs.checker: {main: null}
  proxverify.solvers.methods:
    Solver: [name, label, run, ifo, settings, implements]
  proxverify.solvers.run:
    Run: [problem, x0, step, n_iter, seed, trace_at, monitor]
    Run.advance: [self, n_steps, take, ifo_per_step]
config:
  study: default
  datasets: [digits, digits-centered]
  seeds: 5
  only: []
  strict: false
  confidence: 0.95
  extra_claims: null
  label_column: null
  files: {}
  mirror: null
  cache: downloads
  catalogue: {}
  download: {timeout: 30, retries: 3, strict_certificates: true}
  optimum: {starts: 50}
  horizon: {passes: 96, nonzeros: 100000000}
  pl: {stages: 4, kappa_factor: 2}
  theorems: {}
  comparison: {passes: 18, grid_points: 24, tuning_seeds: 2, extra_seeds: 5}
  tightness: {evaluations: 600}
  calibration: {replicates: 1000}
ids: [theorem-1, theorem-2, theorem-3, theorem-4, theorem-5, theorem-6, theorem-7, theorem-8, theorem-9,
  section-5-non-uniform-svrg, section-5-non-uniform-saga, successor-spiderboost, successor-page, section-6,
  proofs, lemmas, complexity, controls, tightness, symbolic, calibration, errata]
