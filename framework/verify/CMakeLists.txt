cordon_layer(cordon_study)
