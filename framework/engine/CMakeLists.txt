cordon_layer(cordon_plugin)
cordon_vectorize(cordon_engine)
target_compile_options(cordon_engine PRIVATE -fno-semantic-interposition $<$<CXX_COMPILER_ID:GNU>:-fno-tree-pre -fno-thread-jumps>)
