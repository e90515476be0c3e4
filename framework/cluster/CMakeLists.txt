cordon_layer(cordon_folder ${CMAKE_DL_LIBS})
