cordon_layer(cordon_folder)
