cordon_layer(cordon_chance cordon_plugin)
cordon_vectorize(cordon_engine)
# These two passes turn the engine's longer tests into a form that GCC cannot vectorise. Plugins
# need them on, to hoist the loads out of their conditionals.
target_compile_options(cordon_engine PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-pre;-fno-thread-jumps>")
