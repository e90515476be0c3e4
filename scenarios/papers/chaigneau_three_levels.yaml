# Chaigneau (2020), Table 2 and Figure 5. The last optimum lies beside a cliff.
# The warning of a fragile optimum is a finding; see docs/papers.md.
# The horizon is the paper's, and a run warns where a wave is still growing on that day.
cordon: 1
extends: chaigneau_two_levels.yaml
title: The best three levels of mitigation
optimize:
  vary:
    policy.levels.2: {min: 0, max: 1}
