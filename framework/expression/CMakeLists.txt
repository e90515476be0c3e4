cordon_layer(cordon_core)
cordon_vectorize(cordon_expression)
if(CORDON_SANITIZE)
  # Such a build leaves some loops out of line, where they lose the fused multiply-add that others
  # have. With none anywhere, every loop rounds alike, as in a release.
  target_compile_options(cordon_expression PRIVATE -ffp-contract=off)
endif()
